// Recording commands, and running them to completion.
#pragma once

#include "kit/context.hpp"

namespace tuff::kit {

// Orders everything before it against everything after it, reads by the host included.
void fullBarrier(VkCommandBuffer commands);

// A primary command buffer, recording from the start, that can be run any number of times.
class CommandBuffer {
public:
  explicit CommandBuffer(const Context& context);

  operator VkCommandBuffer() const { return commands_; }

  // Ends the recording, if it is still open, with a full barrier; submits; and waits.
  void run();
  // Forgets what was recorded and begins again.
  void restart();

private:
  const Context* context_;
  Owned<VkCommandPool> pool_;
  Owned<VkFence> fence_;
  VkCommandBuffer commands_ = VK_NULL_HANDLE;
  bool recording_ = false;
};

// Runs what `record(VkCommandBuffer)` records, once, and waits for it.
template <typename Record>
void submit(const Context& context, const Record& record) {
  CommandBuffer commands(context);
  record(static_cast<VkCommandBuffer>(commands));
  commands.run();
}

}  // namespace tuff::kit
